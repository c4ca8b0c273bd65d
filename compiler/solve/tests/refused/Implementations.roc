module []

Pet implements
    name : p -> Str where p implements Pet
    greet : p, other -> other where p implements Pet

Rock := {} implements [Pet]

Cat := {} implements [Pet { name: cat_name }]
cat_name = |@Cat({})| "Tom"

Dog := {} implements [Pet { name: dog_name, greet: dog_greet }]
dog_name = |@Dog({})| Bool.true
dog_greet = |@Dog({}), other| Str.concat(other, "!")
