title: Continuous trading and mini auctions
source: ordinance-13
effective: 2015-11-30

rules:
  mini_auction_phases:
    title: Phases of the mini auction
    cite: §68a(2) to (6)
    duty: >-
      Between the opening and closing auctions the book is open. An order that crosses it starts a
      call, which ends after a set time or with a quote from the sponsor that led the other side.
