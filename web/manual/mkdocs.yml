site_name: Moe manual
docs_dir: ../../docs
site_dir: ../dist/manual
hooks: [hooks.py]

# A broken link or anchor, or a page that `nav` leaves out, fails the build.
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /source/

nav:
  - About Moe: index.md
  - Learning:
      - tutorial.md
      - mistakes.md
      - language.md
      - shrubbery.md
  - Tools:
      - repl.md
      - playground.md
      - editors.md
      - lint.md
      - explain.md
      - compiler.md
      - python.md
  - Teaching:
      - Grading: grading.md
      - uses.md
      - course-sites.md
      - weave.md
      - tex.md
  - The project:
      - architecture.md
      - contributing.md
      - systems.md
      - performance.md
      - changelog.md

theme:
  name: material
  font: false # they would come from another host
  favicon: assets/icon.svg
  logo: assets/icon.svg
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default, primary: custom, accent: custom }
    - { media: "(prefers-color-scheme: dark)", scheme: slate, primary: custom, accent: custom }
extra_css: [assets/manual.css]
extra_javascript: [assets/plain-search.js]
extra:
  polyfills: [assets/iframe-worker.js] # or else the offline plugin takes it from another host
# The theme's source maps, and its search for other languages.
exclude_docs: |
  *.map
  /assets/javascripts/lunr/

plugins:
  - search:
      # Stop words would lose `if` and `let`, and stemming would lose `replace_scopes`.
      pipeline: [trimmer]
      separator: '[\s\-,.:;()\[\]"''`~%/=]+'
  - offline

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } } # as GitHub's
