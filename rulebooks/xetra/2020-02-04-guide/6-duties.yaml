title: Duties
source: guide
effective: 2020-02-04
announced: 2020-02-01  # the date on its pages
effective_note: The date is that of Circular 085/19.
binds: sponsor

rules:
  sponsor_admission:
    title: Who may be a Designated Sponsor
    cite: §2
    duty: Any firm admitted to Xetra may contract for the role with Deutsche Börse AG, which can cancel if the duties are not met.

  sponsor_is_market_maker:
    title: A sponsor is also a Market Maker
    cite: §2, §7
    duty: A Designated Sponsor must also apply to be a regulated Market Maker.

  performance_measurement:
    title: Daily measurement
    cite: §4, §5.2
    duty: The exchange measures and reports performance daily, and can withdraw an instrument from a sponsor who keeps falling short.

  third_party_sponsoring:
    title: Sponsoring for another member
    cite: §6
    duty: A member may quote as agent for another, once the exchange is told; the agent is measured and the rating appears under the principal.

  third_party_single_role:
    title: One role per instrument
    cite: §6
    duty: Each instrument is assigned to a sponsor in one capacity only, its own or as agent.

  sponsor_application:
    title: Applying for instruments
    cite: §7
    duty: After a first agreement, each further instrument takes only an application in the eListing tool.

  parameter_publication:
    title: Weekly parameters
    cite: §4.1, §7
    binds: market_maker
    duty: Spread and size are reset weekly from the previous week's last price and appear in the T7 instrument file.

  market_maker_admission:
    title: Admission as a Market Maker
    cite: §8, Exchange Rules §79
    binds: market_maker
    duty: A market making strategy needs admission for each security it covers, on which the Management Board decides.

  market_maker_quoting:
    title: A Market Maker's duty to quote
    cite: §8, Exchange Rules §80(1)
    binds: market_maker
    duty: A Market Maker quotes firmly in one security or more, within the Management Board's parameters.

  market_maker_flagging:
    title: Flagging a Market Maker's quotes
    cite: §8, Exchange Rules §80(2)
    binds: market_maker
    duty: Quotes that belong to the strategy carry the liquidity provision flag.

  exceptional_circumstances_notice:
    title: Exceptional circumstances
    cite: §8, Exchange Rules §80(3)
    binds: market_maker
    duty: A Market Maker reports their start and end to the Management Board at once, with proof on request.

  market_maker_availability:
    title: A Market Maker's availability
    cite: §8, Exchange Rules §80(4)
    binds: market_maker
    duty: A Market Maker can be reached throughout trading hours.

  market_maker_records:
    title: A Market Maker's records
    cite: §8, Exchange Rules §80(5)
    binds: market_maker
    duty: Market making trades and quotes are recorded apart from all others.

  market_maker_controls:
    title: Systems and controls
    cite: §8, Exchange Rules §80(6)
    binds: market_maker
    duty: A Market Maker has systems and controls that make sure these duties are met.

  sponsor_commissioning:
    title: Commissioning
    cite: §8, Exchange Rules §81(1), (2)
    duty: The operator commissions sponsors by written agreement, for listed securities among those the Management Board opens to sponsoring.

  sponsor_eligibility:
    title: Fitness of a sponsor
    cite: §8, Exchange Rules §81(2)
    duty: A sponsor is admitted, has system access, the means and the skill, keeps information confidential, is free of conflicts and can be supervised.

  sponsor_supervision:
    title: Supervision
    cite: §8, Exchange Rules §81(3)
    duty: The Management Board records and may publish performance, and may bar a sponsor who is unfit or falls short.

  sponsor_quoting:
    title: A sponsor's duty to quote
    cite: §8, Exchange Rules §82(1)
    duty: A sponsor quotes firmly in continuous trading and auctions, trades on those quotes and can be reached throughout trading hours.

  sponsor_parameters:
    title: Who sets the parameters
    cite: §8, Exchange Rules §82(1), (2)
    duty: The Management Board sets the participation rates, and may set spread, volume and reaction time.

  quote_entry_periods:
    title: When quotes may be entered
    cite: §8, Exchange Rules §82(3)
    duty: Quotes can be entered in pre-trading and in main trading.

  quoting_excused:
    title: When the duty to quote lapses
    cite: §8, Exchange Rules §82(4)
    duty: A sponsor need not quote while special circumstances or the state of the market make it unreasonable.

  sponsor_flagging:
    title: Flagging a sponsor's quotes
    cite: §7; §8, Exchange Rules §82(5)
    duty: A sponsor quotes on the M account, with the liquidity provision flag.
