# Publishes the book with GitHub Pages. This workflow has not been run.
# The site holds values from the source files: read the terms on its data page first.
name: Publish the book

on: workflow_dispatch

permissions: {}

concurrency: pages

jobs:
  publish:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install -r requirements.txt
      # Fetching first makes a missing file fail the job, where the build would simulate it.
      - run: epitravel fetch
      - name: Build, with the address that the site will have
        run: |
          address="$(gh api "repos/$GITHUB_REPOSITORY/pages" --jq .html_url)"
          epitravel build --url "$address"
        env:
          GH_TOKEN: ${{ github.token }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - id: deploy
        uses: actions/deploy-pages@v5

  # Colab opens only notebooks that are in a repository. Each run replaces this branch.
  notebooks:
    needs: publish
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: github-pages
          path: ${{ runner.temp }}
      - name: Put the site's notebooks on their own branch
        run: |
          tar -xf "$RUNNER_TEMP/artifact.tar" -C "$RUNNER_TEMP"
          git switch --orphan colab-notebooks
          cp "$RUNNER_TEMP"/_sources/chapters/*.ipynb .
          git add ./*.ipynb
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit -m "Publish the notebooks of $GITHUB_SHA"
          git push --force origin colab-notebooks
