format: jb-book
root: chapters/intro
parts:
  - caption: Four papers
    chapters:
      - file: chapters/1-zhao
      - file: chapters/2-hossain
      - file: chapters/3-jia
      - file: chapters/4-menkir
  - caption: Putting them to work
    chapters:
      - file: chapters/5-comparison
      - file: chapters/6-your-outbreak
  - caption: Beyond Wuhan
    chapters:
      - file: chapters/7-other-outbreaks
      - file: chapters/8-next-week
      - file: chapters/9-where-next
      - file: chapters/report
  - caption: Appendices
    chapters:
      - file: chapters/replication-zhao
      - file: chapters/replication-hossain
      - file: chapters/replication-jia
      - file: chapters/replication-menkir
      - file: chapters/forecast-tests
  - caption: Reference
    chapters:
      - file: chapters/scorecard
      - file: chapters/data
      - file: chapters/teaching
      - file: chapters/glossary
      - file: chapters/api
        sections:
          - file: chapters/api-models
          - file: chapters/api-data
          - file: chapters/api-papers
          - file: chapters/api-display
      - file: chapters/references
