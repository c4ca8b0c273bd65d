module []

nothing : List a
nothing = []
