Maximize
 obj: 3 x + 2 y + z
Subject To
 budget: x + y + z <= 6
 ball: [ x^2 + y^2 + z^2 ] <= 15
General
 x y
End
