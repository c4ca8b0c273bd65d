module []

# A member has one unspecialized lambda for each arrow of its signature.
Weigh implements
    weigh : a -> U64 where a implements Weigh

Brick := U64 implements [Weigh { weigh: weigh_brick }]
weigh_brick = |@Brick(grams)| grams

heavy = |thing| weigh(thing) > 900
#               ^^^^^

main = weigh(@Brick(3))
#      ^^^^^
