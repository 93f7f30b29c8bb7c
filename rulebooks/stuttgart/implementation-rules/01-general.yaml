title: General provisions
source: implementation-rules
effective: unknown
binds: [qlp, participant, exchange]

rules:
  scope_precedence:
    title: Rank of these rules
    cite: §1
    duty: These rules rest on §8(4) of the Exchange Rules and give way to them in any conflict.

  participant_reachability:
    title: Participants can be reached
    cite: §11
    binds: participant
    duty: Participants stay reachable about orders and mistrades, and bear the loss if they are not.

  scope_entry_into_force:
    title: Entry into force
    cite: §12
    note: The text does not say when that was.
    duty: The rules apply once the exchange has put them on its website.
