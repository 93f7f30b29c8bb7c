title: Tick sizes
source: 2019/2034
effective: 2020-03-26
binds: venue
note: Large orders may be matched at the midpoint, even where that lies between two ticks.

rules:
  large_midpoint_match:
    title: Large orders at the midpoint
    cite: Art. 64(5), 67(1) (MiFID II Art. 49(1))
    new: true
    duty: A regulated market may match large-in-scale orders midway between the current bid and offer, whatever the tick.
