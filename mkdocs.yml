INHERIT: fwbrules/site/theme.yml

copyright: >-
  Not legal advice. Only the sources bind: for the German exchanges, the German texts.

site_name: fwbrules
site_description: Xetra, Frankfurt, Stuttgart and EU trading rules, as in force on any day.

hooks: [manual/hook.py]
watch: [rulebooks, CHANGELOG.md]

plugins:
  mkdocstrings:
    handlers:
      python:
        paths: [.]
        options:
          extensions: [manual/docstrings.py]
          heading_level: 3
          members_order: source
          separate_signature: true
          show_root_heading: true
          show_root_full_path: false
          show_signature_annotations: true
          show_source: false
          show_bases: false
          filters: ["!^_"]

# The hook generates the pages of each folder named here, reference/commands.md and changelog.md.
nav:
  - Start:
      - Quick start: index.md
      - Concepts: concepts.md
  - Xetra: rules/xetra/
  - Frankfurt: rules/fwb/
  - Stuttgart: rules/stuttgart/
  - EU: rules/mifid/
  - Guides:
      - Know what is required:
          - guides/duties.md
          - guides/eu-rules.md
          - guides/site.md
      - Check your trading:
          - guides/checking.md
          - guides/instruments.md
          - guides/measuring.md
          - guides/scheme.md
          - guides/daily-run.md
          - guides/reports.md
          - guides/liquidity.md
      - Handle a change or an audit:
          - guides/amendment.md
          - guides/own-book.md
          - guides/ci.md
          - guides/defending.md
      - Embed the rules:
          - guides/quoting.md
          - guides/service.md
          - guides/speed.md
          - guides/exporting.md
          - guides/procedures.md
  - Reference:
      - reference/commands.md
      - reference/format.md
      - reference/review.md
      - reference/tables.md
      - reference/checking.md
      - reference/instruments.md
      - reference/measuring.md
      - reference/measuring-pages.md
      - reference/monitor.md
      - reference/reports.md
      - reference/solve.md
      - reference/procedures.md
      - reference/exports.md
      - reference/config.md
      - reference/records.md
      - reference/site.md
      - reference/limits.md
      - reference/api.md
      - Exchange reports: reference/exchange-reports/
      - architecture.md
      - benchmarks.md
      - changelog.md
