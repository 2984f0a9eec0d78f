// A made-up site in metres, between hills in the west and a river in the east.
// gmsh -2 site.geo writes site.msh.
size = 200;
Point(1) = {0, 200, 0, size};
Point(2) = {1100, 0, 0, size};
Point(3) = {2800, 150, 0, size};
Point(4) = {3050, 800, 0, size};
Point(5) = {2850, 1400, 0, size};
Point(6) = {2950, 2000, 0, size};
Point(7) = {1500, 2100, 0, size};
Point(8) = {150, 1750, 0, size};
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
Physical Curve("hills", 1) = {8};
Physical Curve("river", 2) = {3, 4, 5};
Physical Surface("aquifer", 3) = {1};
