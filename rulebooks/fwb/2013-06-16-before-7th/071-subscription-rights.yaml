title: Subscription rights
source: ordinance-7
effective: {by: 2013-06-16}
announced: unknown
binds: exchange

rules:
  subscription_rights_admission:
    title: Which subscription rights are traded
    cite: old §71(1), (3)
    binds: [issuer, exchange]
    note: The wording before the 7th Ordinance cannot be recovered.
    value: unknown

  subscription_rights_window:
    title: Widest window for trading subscription rights
    cite: old §71(2)
    note: The wording before the 7th Ordinance cannot be recovered.
    value: unknown
