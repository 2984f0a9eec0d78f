// Poisson's equation with discontinuous elements and the symmetric interior penalty. The boundary
// values g are imposed weakly too. An argument names a picture.

double error(int cells, int degree, String... picture) {
  var mesh = unitSquareMesh(cells, cells);
  var g = expression(mesh, "sin(2*pi*x)*cos(pi*y)");
  var u = solve(functionSpace(mesh, "DG", degree), """
      bulk = (dot(grad(u), grad(v)) + div(grad(g))*v)*dx
      between = (alpha/avg(h)*jump(u)*jump(v)
                 - dot(avg(grad(u)), jump(v, n)) - dot(jump(u, n), avg(grad(v))))*dS
      outside = (alpha/h*(u - g)*v - dot(grad(u), n)*v - (u - g)*dot(grad(v), n))*ds
      bulk + between + outside == 0
      """, Map.of("g", g, "alpha", 10 * degree * degree));
  if (picture.length > 0) plot(picture[0], u);
  return errorNorm(g, u, L2);
}

for (int degree = 1; degree <= 3; degree++) {
  System.out.println("rate at degree " + degree + " = " + log(error(12, degree) / error(24, degree)) / log(2));
}
if (args.length > 0) error(6, 1, args[0]);
