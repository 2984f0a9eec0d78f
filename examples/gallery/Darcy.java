// Mixed Darcy flow through a log-normal field: u = -exp(T) grad p and div u = 0, with p = 1 on the
// left, p = 0 on the right, and no flow through the other sides. An argument names a picture.

FeFunction darcy(FeFunction T) {
  var mesh = T.space().mesh();
  var W = mixedSpace(functionSpace(mesh, "RT", 1), functionSpace(mesh, "DG", 0));
  return solve(W,
      "(exp(-T)*dot(u, v) - p*div(v) - q*div(u))*dx == -dot(v, n)*ds('left')",
      Map.of("T", T),
      dirichletBC(W.sub(0), 0.0, onBoundary("bottom")),
      dirichletBC(W.sub(0), 0.0, onBoundary("top")));
}

double outflow(FeFunction w) {
  return assembleScalar(form("dot(u, n)*ds('right')", Map.of("u", split(w).get(0))));
}

var field = matern(/* nu= */ 1, /* range= */ 0.5);
var V = functionSpace(readMesh("square:48"), "P", 1);
var sample = field.on(V).sample(1, 0);
var flow = darcy(sample);
if (args.length > 0) plot(args[0], flow);

// The stream function solves the dual problem, whose energy is the outflow's inverse.
var psi = solve(V, "exp(-T)*dot(grad(u), grad(v))*dx == 0", Map.of("T", sample),
    dirichletBC(V, 0.0, onBoundary("bottom")), dirichletBC(V, 1.0, onBoundary("top")));
var energy = form("exp(-T)*dot(grad(psi), grad(psi))*dx", Map.of("T", sample, "psi", psi));
System.out.println("outflow = " + outflow(flow));
System.out.println("by duality = " + 1 / assembleScalar(energy));

// T and -T are equally likely, so the same duality gives ln(outflow) the mean 0.
Response response = T -> darcy(T);
Quantity logOutflow = (T, w) -> log(outflow(w));
var plain = monteCarlo(field, functionSpace(readMesh("square:16"), "P", 1), response, logOutflow, sampling(64));
var levels = multilevelMonteCarlo(field, functionSpace(readMesh("square:4"), "P", 1), response, logOutflow, multilevel(0.05));
System.out.println("Monte Carlo = " + plain.estimate().mean());
System.out.println("its standard error = " + plain.estimate().standardError());
System.out.println("multilevel = " + levels.estimate().mean());
