module []

Post implements
    send : p, parcel -> ({} -> Str) where p implements Post, parcel implements Open

Open implements
    open : parcel -> ({} -> Str) where parcel implements Open

Van := {} implements [Post { send: by_van }]

by_van = |_, parcel| open(parcel)

Letter := {} implements [Open { open: open_letter }]

open_letter = |_| |_| ""

main = send(@Van({}), @Letter({}))
