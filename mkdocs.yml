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
          - guides/daily-run.md
          - guides/daily-presence.md
          - guides/reports.md
          - guides/liquidity.md
      - Handle a change or an audit:
          - guides/amendment.md
          - guides/adopting.md
          - guides/defending.md
      - Write your own rules:
          - guides/house-limits.md
          - guides/own-book.md
          - guides/scheme.md
          - guides/contract.md
          - guides/ci.md
      - Embed the rules:
          - guides/quoting.md
          - guides/service.md
          - guides/speed.md
          - guides/exporting.md
          - guides/procedures.md
  - Reference:
      - Asking:
          - reference/commands.md
          - reference/config.md
          - reference/api.md
          - reference/answers.md
          - reference/solve.md
          - reference/register.md
          - reference/records.md
          - reference/limits.md
      - Books:
          - reference/format.md
          - reference/obligations.md
          - reference/procedures.md
          - reference/review.md
          - reference/exports.md
          - reference/site.md
      - Your data:
          - reference/tables.md
          - reference/checking.md
          - reference/instruments.md
          - reference/logs.md
          - reference/measuring.md
          - reference/measuring-pages.md
          - reference/monitor.md
          - reference/liquidity.md
          - reference/reports.md
      - Report layouts: reference/exchange-reports/
      - The project:
          - architecture.md
          - benchmarks.md
          - changelog.md
