module [main]

# The two thunks have one source, one type and no captures. Only their bodies differ.
Coin implements
    mint : {} -> c where c implements Coin
    worth : c -> U64 where c implements Coin

Penny := {} implements [Coin { mint: mint_penny, worth: penny_worth }]
mint_penny = |{}| @Penny({})
penny_worth = |@Penny({})| 1

Crown := {} implements [Coin { mint: mint_crown, worth: crown_worth }]
mint_crown = |{}| @Crown({})
crown_worth = |@Crown({})| 60

appraiser : List c -> ({} -> U64) where c implements Coin
appraiser = |_|
    |{}|
        fresh : c
        fresh = mint({})
        worth(fresh)

main = List.map([appraiser([@Penny({})]), appraiser([@Crown({})])], |ask| ask({}))

expect main == [1, 60]
