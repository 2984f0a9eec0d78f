// A neo-Hookean square whose middle is turned by 46 degrees. Newton's method minimises the energy.
// The force that does this comes from the stress of the known displacement U. An argument names a
// picture.

var errors = new ArrayList<Double>();
for (int cells : new int[] {12, 24}) {
  var mesh = rectangleMesh(-1, -1, 1, 1, cells, cells);
  var U = expression("""
      angle = 0.8*(1 - x[0]**2)**2*(1 - x[1]**2)**2
      cos(angle)*x + sin(angle)*perp(x) - x
      """, Map.of("mesh", mesh));
  var f = expression("""
      F = Identity(2) + grad(U)
      P = F - inv(F).T + 2*ln(det(F))*inv(F).T
      div(-P)
      """, Map.of("U", U));

  var V = vectorFunctionSpace(mesh, "P", 2);
  var u = newton(function(V), w -> derivative(form("""
      F = Identity(2) + grad(w)
      J = det(F)
      ((tr(F.T*F) - 2)/2 - ln(J) + ln(J)**2 - dot(f, w))*dx(degree=4)
      """, Map.of("w", w, "f", f)), w), dirichletBC(V, 0.0, onBoundary()));

  errors.add(errorNorm(U, u, H10));
  if (args.length > 0) plot(args[0], u);
}
System.out.println("rate in H1 = " + log(errors.get(0) / errors.get(1)) / log(2));
