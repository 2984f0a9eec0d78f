// A mixture separates on a torus: du/dt = Laplace p, with the potential p = u^3 - u - eps^2 Laplace u.
// Each step takes the term -u from the step before, so that the energy cannot rise. Arguments name a
// picture and a time series, such as mixture.pvd.

static final double EPS = 0.025;
static final double DT = 0.002;

FeFunction step(FeFunction w) {
  var tests = testFunctions(w.space());
  return newton(w, next -> form("""
      ((u - old)/dt*q + dot(grad(p), grad(q)))*dx
      + ((u**3 - old - p)*v + eps**2*dot(grad(u), grad(v)))*dx
      """, Map.of("u", split(next).get(0), "p", split(next).get(1), "old", split(w).get(0),
          "v", tests.get(0), "q", tests.get(1), "dt", DT, "eps", EPS)));
}

double integral(String text, FeFunction w) {
  return assembleScalar(form(text, Map.of("u", split(w).get(0), "eps", EPS)));
}

var mesh = unitSquareMesh(40, 40);
var V = periodic(periodic(functionSpace(mesh, "P", 1), 0), 1);
var W = mixedSpace(V, V);

// A small wave grows by (1 + dt k^2) / (1 + dt eps^2 k^4) in a step, here with k = 2 pi.
var wave = interpolate(expression(mesh, "1e-4*cos(2*pi*x)", "0"), W);
System.out.println("growth of a wave = " + sqrt(integral("u*u*dx", step(wave)) / integral("u*u*dx", wave)));

var energy = "((u**2 - 1)**2/4 + eps**2/2*dot(grad(u), grad(u)))*dx";
var w = function(W, new Random(1).doubles(W.dim(), -0.5, 0.5).toArray());
var series = args.length > 1 ? timeSeries(args[1]) : null;
double mass = integral("u*dx", w);
double leastFall = Double.POSITIVE_INFINITY;
for (int n = 1; n <= 20; n++) {
  double before = integral(energy, w);
  w = step(w);
  leastFall = min(leastFall, before - integral(energy, w));
  if (series != null) series.write(n * DT, split(w).get(0));
}
System.out.println("change of mass = " + (integral("u*dx", w) - mass));
System.out.println("least fall of the energy = " + leastFall);
if (args.length > 0) plot(args[0], split(w).get(0));
