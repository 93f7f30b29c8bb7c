# The look of every site. mkdocs.yml inherits this file, and `fwbrules site` builds from it.
# Nothing here may load from another host: no web fonts, and no repo_url, which fetches statistics.

copyright: >-
  Not legal advice. Only the sources bind, in their original language.

# Links name their files, so that a site also works when opened from a disk.
use_directory_urls: false

theme:
  name: material
  font: false
  favicon: assets/favicon.svg
  icon:
    logo: material/scale-balance
  features:
    - content.code.copy
    - navigation.indexes
    - navigation.tabs
    - toc.follow
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: {icon: material/weather-night, name: Switch to dark}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: {icon: material/weather-sunny, name: Switch to light}

extra:
  generator: false
  polyfills: [assets/search.js, assets/theme.js]  # these run before the theme's own script
extra_css:
  - assets/fwbrules.css
  - assets/rules.css
  - assets/charts.css
  - assets/picker.css
  - assets/calculator.css
  - assets/print.css
extra_javascript:
  - assets/date-picker.js
  - assets/contents.js
  - assets/calculator-words.js
  - assets/calculator-fields.js
  - assets/calculator-question.js
  - assets/calculator-answer.js
  - assets/calculator.js

plugins:
  search: {}

markdown_extensions:
  abbr: {}
  admonition: {}
  attr_list: {}
  md_in_html: {}
  pymdownx.highlight: {}
  pymdownx.superfences: {}
  tables: {}
  toc: {permalink: true, toc_depth: 3}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
