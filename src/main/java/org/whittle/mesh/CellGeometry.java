package org.whittle.mesh;

/** The affine geometry of one cell, from the edges that leave its first vertex. */
final class CellGeometry {
  private CellGeometry() {}

  static double measure(Mesh mesh, int cell) {
    int d = mesh.tdim();
    if (d == 2 && mesh.gdim() == 2) {
      return Math.abs(
              edge(mesh, cell, 1, 0) * edge(mesh, cell, 2, 1)
                  - edge(mesh, cell, 1, 1) * edge(mesh, cell, 2, 0))
          / 2;
    }
    double[] a = edge(mesh, cell, 1);
    if (d == 1) {
      return Math.sqrt(dot(a, a));
    }
    double[] normal = cross(a, edge(mesh, cell, 2));
    return d == 2
        ? Math.sqrt(dot(normal, normal)) / 2
        : Math.abs(dot(normal, edge(mesh, cell, 3))) / 6;
  }

  static double diameter(Mesh mesh, int cell) {
    double longest = 0;
    for (int i = 1; i <= mesh.tdim(); i++) {
      for (int j = 0; j < i; j++) {
        longest =
            Math.max(longest, squaredDistance(mesh, mesh.vertex(cell, i), mesh.vertex(cell, j)));
      }
    }
    return Math.sqrt(longest);
  }

  static double squaredDistance(Mesh mesh, int a, int b) {
    double sum = 0;
    for (int axis = 0; axis < mesh.gdim(); axis++) {
      double gap = mesh.coordinate(a, axis) - mesh.coordinate(b, axis);
      sum += gap * gap;
    }
    return sum;
  }

  /** The basis dual to the edges. A triangle's normal stands in for its third edge. */
  static double[][] gradients(Mesh mesh, int cell) {
    int d = mesh.tdim();
    double[] a = edge(mesh, cell, 1);
    double[][] dual = {a};
    if (d > 1) {
      double[] b = edge(mesh, cell, 2);
      double[] c = d == 3 ? edge(mesh, cell, 3) : cross(a, b);
      dual = new double[][] {cross(b, c), cross(c, a), cross(a, b)};
    }
    double determinant = dot(a, dual[0]);
    double[][] gradients = new double[d + 1][mesh.gdim()];
    for (int i = 1; i <= d; i++) {
      for (int axis = 0; axis < mesh.gdim(); axis++) {
        gradients[i][axis] = dual[i - 1][axis] / determinant;
        gradients[0][axis] -= gradients[i][axis];
      }
    }
    return gradients;
  }

  static double[] barycentric(Mesh mesh, int cell, double[] x) {
    double[][] gradients = gradients(mesh, cell);
    double[] lambda = new double[mesh.tdim() + 1];
    lambda[0] = 1;
    for (int i = 1; i < lambda.length; i++) {
      for (int axis = 0; axis < mesh.gdim(); axis++) {
        lambda[i] += gradients[i][axis] * (x[axis] - mesh.coordinate(mesh.vertex(cell, 0), axis));
      }
      lambda[0] -= lambda[i];
    }
    return lambda;
  }

  private static double edge(Mesh mesh, int cell, int to, int axis) {
    return axis >= mesh.gdim()
        ? 0
        : mesh.coordinate(mesh.vertex(cell, to), axis)
            - mesh.coordinate(mesh.vertex(cell, 0), axis);
  }

  private static double[] edge(Mesh mesh, int cell, int to) {
    return new double[] {edge(mesh, cell, to, 0), edge(mesh, cell, to, 1), edge(mesh, cell, to, 2)};
  }

  private static double dot(double[] a, double[] b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  private static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }
}
