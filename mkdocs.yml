# `make docs` builds this into build/site. The pages also read as plain Markdown.
site_name: ttcrp
site_description: "Truck-trailer container routing: make benchmark sets, solve them, verify solutions"
site_dir: build/site
use_directory_urls: false  # so that the site also opens from a disk
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here:
      - Overview: index.md  # README.md, which the hook brings in
      - The problem and its words: glossary.md
      - making.md
      - solving.md
      - judging.md
      - python.md
  - Sets:
      - benchmark-sets.md
      - recipes.md
      - regions.md
      - roads.md
  - Solutions:
      - algorithms.md
      - exact.md
      - campaigns.md
      - validating.md
      - reports.md
  - Real orders:
      - orders.md
      - schedules.md
      - replanning.md
  - Reference:
      - rules.md
      - formats.md
      - text-formats.md
      - input-files.md
      - outputs.md
      - Python names:
          - api/ttcrp.md
          - api/problem.md
          - api/regions.md
          - api/solving.md
          - api/days.md
          - api/bench.md
          - api/orders.md
  - About:
      - results.md
      - peers.md
      - architecture.md

theme:
  name: material
  font: false  # or every page would fetch fonts from another site
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 2
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as on GitHub

hooks: [.ci/site_links.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/layout]
          options:
            heading_level: 2
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_labels: false
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
            summary: {classes: true, functions: true}
            filters: ["!^_"]
