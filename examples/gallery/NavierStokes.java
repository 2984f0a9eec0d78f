// Kovasznay's flow behind a grid at Reynolds number 40, which solves the steady Navier-Stokes
// equations exactly. The equation is nonlinear, so solve uses Newton's method. An argument names a
// picture.

double nu = 1.0 / 40;
double lambda = 0.5 / nu - sqrt(0.25 / (nu * nu) + 4 * PI * PI);

var errors = new ArrayList<Double>();
for (int cells : new int[] {12, 24}) {
  var mesh = rectangleMesh(-0.5, -0.5, 1.5, 1.5, cells, cells);
  var U = expression("curl(x[1] - exp(k*x[0])*sin(2*pi*x[1])/(2*pi))", Map.of("k", lambda, "mesh", mesh));

  var W = mixedSpace(vectorFunctionSpace(mesh, "P", 2), functionSpace(mesh, "P", 1), functionSpace(mesh, "R", 0));
  var w = solve(W,
      "(nu*inner(grad(u), grad(v)) + dot(grad(u)*u, v) - p*div(v) - q*div(u) + r*q + p*s)*dx == 0",
      Map.of("nu", nu), dirichletBC(W.sub(0), U, onBoundary()));

  errors.add(errorNorm(U, split(w).get(0), L2));
  if (args.length > 0) plot(args[0], split(w).get(0));
}
System.out.println("velocity rate = " + log(errors.get(0) / errors.get(1)) / log(2));
