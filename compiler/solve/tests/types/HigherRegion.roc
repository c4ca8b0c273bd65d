module []

Feed implements
    name : f -> Str where f implements Feed
    pipe : (f -> out) -> (f -> out) where f implements Feed

# Region 3 shows without region 1. The scheme keeps the whole use, so it is still generalized.
wrapped = |{}| pipe(name)
