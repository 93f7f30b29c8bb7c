# yaml-language-server: $schema=../fwbrules/loading/schema.json
source: {title: Review of Xetra's circulars (invented)}
effective: 2026-03-31
adopted: true
verified_through: 2026-03-31
verified_by: the compliance desk
note: Every circular since 2025-12-01 was read. Only Circular 901/26 changes a rule of this book.
