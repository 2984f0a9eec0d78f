// Stokes flow with Taylor-Hood elements. A multiplier r gives the pressure the mean zero. The force
// is derived from a known vortex. An argument names a picture.

double[] before = null;
for (int cells : new int[] {16, 32}) {
  var mesh = unitSquareMesh(cells, cells);
  var U = expression("curl((sin(pi*x[0])*sin(pi*x[1]))**2)", Map.of("mesh", mesh));
  var P = expression(mesh, "20*cos(pi*x)*cos(pi*y)");

  var W = mixedSpace(vectorFunctionSpace(mesh, "P", 2), functionSpace(mesh, "P", 1), functionSpace(mesh, "R", 0));
  var w = split(solve(W, """
      f = -div(grad(U)) + grad(P)
      (inner(grad(u), grad(v)) - p*div(v) - q*div(u) + r*q + p*s)*dx == dot(f, v)*dx
      """, Map.of("U", U, "P", P), dirichletBC(W.sub(0), 0.0, onBoundary())));

  double[] errors = {errorNorm(U, w.get(0), L2), errorNorm(P, w.get(1), L2)};
  if (cells == 32) {
    System.out.println("velocity rate = " + log(before[0] / errors[0]) / log(2));
    System.out.println("pressure rate = " + log(before[1] / errors[1]) / log(2));
    if (args.length > 0) plot(args[0], w.get(0));
  }
  before = errors;
}
