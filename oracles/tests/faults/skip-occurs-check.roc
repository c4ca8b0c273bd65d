module []

route_door = |itself| [itself, [itself]]
