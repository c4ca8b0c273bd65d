module []

Farm implements
    field : f -> ({} -> crop) where f implements Farm, crop implements Grow

Grow implements
    grow : {} -> crop where crop implements Grow

Plot := {} implements [Farm { field: plot_field }]
plot_field = |@Plot({})| grow

Rye := {} implements [Grow { grow: grow_rye }]
grow_rye = |{}| @Rye({})

main : Rye
main = field(@Plot({}))({})
#      ^^^^^
