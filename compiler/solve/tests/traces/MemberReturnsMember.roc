module []

# The implementation's second region is itself unspecialized.
Shop implements
    till : s -> (item -> U64) where s implements Shop, item implements Priced

Priced implements
    price : item -> U64 where item implements Priced

Kiosk := {} implements [Shop { till: kiosk_till }]
kiosk_till = |@Kiosk({})| price

Gum := {} implements [Priced { price: gum_price }]
gum_price = |@Gum({})| 2

direct = till(@Kiosk({}))(@Gum({}))

named = till(@Kiosk({}))

through_name = named(@Gum({}))
