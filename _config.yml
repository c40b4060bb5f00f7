title: How Outbreaks Travel
author: the How Outbreaks Travel authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: ["**.ipynb", "_build", ".*", "**.ipynb_checkpoints"]

# Name the book's repository, and each lesson gets buttons that open it in Binder and Colab.
repository:
  url: ""
  branch: main

execute:
  execute_notebooks: cache
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [dollarmath, deflist]

sphinx:
  extra_extensions: [epitravel.book.extension, sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx.ext.viewcode]
  recursive_update: true
  config:
    language: en
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
    default_role: code
    myst_heading_anchors: 3
    # Centring would reserve the width of the number on both sides, which a phone cannot spare.
    mathjax3_config: {svg: {displayAlign: left, displayIndent: 0.6em}}
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_rtype: false
    add_module_names: false
    # The explorers need no widget manager, which would come from a CDN.
    nb_ipywidgets_js: {}
    nb_execution_raise_on_error: true
    nb_render_markdown_format: myst
    nb_custom_formats:
      .py: [epitravel.book.cells.read_for_site, {}]
