// The modes of a square cavity with conducting walls: curl curl u = lambda u. The eigenvalues are
// m^2 + n^2, and edge elements add no spurious ones. An argument names a picture.

var V = functionSpace(rectangleMesh(0, 0, PI, PI, 16, 16), "N1curl", 2);
var names = Map.of("u", trialFunction(V), "v", testFunction(V));

// Every gradient has the eigenvalue 0, so the search stays away from it.
var modes = eigenpairs(form("inner(curl(u), curl(v))*dx", names), form("inner(u, v)*dx", names),
    /* count= */ 12, /* near= */ 5.5, dirichletBC(V, 0.0, onBoundary()));

for (double value : modes.values()) System.out.println("eigenvalue = " + value);
if (args.length > 0) plot(args[0], modes.functions().get(7));
