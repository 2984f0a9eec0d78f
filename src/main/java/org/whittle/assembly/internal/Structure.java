package org.whittle.assembly.internal;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.whittle.form.Form;
import org.whittle.form.Scalar;
import org.whittle.form.Scalar.*;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Splits scalar trees into their shape and the functions bound into it. Trees of one shape share a
 * kernel, so a form written anew for each sample is compiled once.
 */
final class Structure {
  private static final int CAPACITY = 2048;
  private static final Map<List<Object>, SoftReference<CompiledIntegrand>> KERNELS =
      new LinkedHashMap<>(16, 0.75f, true);

  final List<Scalar> nodes;

  /** A coefficient for each distinct function, and each lambda. */
  final List<Scalar> bindings = new ArrayList<>();

  private final IdentityHashMap<Object, Integer> bound = new IdentityHashMap<>();
  private final List<Object> shape = new ArrayList<>();

  Structure(List<Scalar> roots) {
    nodes = Scalar.postOrder(roots);
    IdentityHashMap<Scalar, Integer> index = new IdentityHashMap<>();
    for (Scalar node : nodes) {
      index.put(node, index.size());
      shape.add(describe(node));
      node.operands().forEach(operand -> shape.add(index.get(operand)));
    }
    roots.forEach(root -> shape.add(index.get(root)));
  }

  int bindingOf(Scalar node) {
    return bound.computeIfAbsent(
        node instanceof Coefficient f ? f.values() : node,
        key -> {
          bindings.add(node);
          return bindings.size() - 1;
        });
  }

  /**
   * Each choice of a leaf from the form's test and trial space that these trees have a component
   * of.
   */
  List<List<FunctionSpace.Leaf>> leaves(Form form) {
    List<List<FunctionSpace.Leaf>> choices = List.of(List.of());
    for (FunctionSpace space : form.arguments()) {
      boolean trial = !choices.isEmpty() && !choices.get(0).isEmpty();
      List<FunctionSpace.Leaf> used =
          space.leaves().stream()
              .filter(
                  leaf ->
                      nodes.stream()
                          .anyMatch(
                              node ->
                                  node instanceof Scalar.Argument u
                                      && u.trial() == trial
                                      && u.component() >= leaf.firstComponent()
                                      && u.component()
                                          < leaf.firstComponent() + leaf.space().valueSize()))
              .toList();
      choices =
          choices.stream()
              .flatMap(
                  before ->
                      used.stream()
                          .map(leaf -> Stream.concat(before.stream(), Stream.of(leaf)).toList()))
              .toList();
    }
    return choices;
  }

  /** The kernel for this shape in a setting, which must hold all else that the compiler reads. */
  CompiledIntegrand kernel(Mesh mesh, List<Object> setting, Supplier<CompiledIntegrand> compiler) {
    List<Object> key =
        List.of(shape, setting, mesh.cellType(), mesh.gdim(), mesh.mapDegree(), mesh.isAffine());
    CompiledIntegrand kernel;
    synchronized (KERNELS) {
      SoftReference<CompiledIntegrand> kept = KERNELS.get(key);
      kernel = kept == null ? null : kept.get();
    }
    if (kernel == null) {
      kernel = compiler.get();
      synchronized (KERNELS) {
        KERNELS.put(key, new SoftReference<>(kernel));
        if (KERNELS.size() > CAPACITY) {
          KERNELS.remove(KERNELS.keySet().iterator().next());
        }
      }
    }
    return kernel;
  }

  private Object describe(Scalar node) {
    if (node instanceof Coefficient f) {
      return List.of(bindingOf(f), f.space().element(), f.component(), f.axes());
    } else if (node instanceof Lambda) {
      return List.of(bindingOf(node));
    } else if (node instanceof Unary f) {
      return f.op();
    } else if (node instanceof Binary f) {
      return f.op();
    }
    return node instanceof Scalar.Restricted f
        ? List.of("side", f.side())
        : node instanceof Select ? Select.class : node;
  }
}
