package org.whittle.assembly.internal;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.whittle.form.Scalar;
import org.whittle.form.Scalar.*;

/**
 * Splits scalar trees into their shape and the functions bound into it. Trees of one shape share a
 * kernel, so a form written anew for each sample is compiled once.
 */
final class Structure {
  private static final int CAPACITY = 256;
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

  /** The kernel for this shape in a setting, which must hold all else that the compiler reads. */
  CompiledIntegrand kernel(List<Object> setting, Supplier<CompiledIntegrand> compiler) {
    List<Object> key = List.of(shape, setting);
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
    return node instanceof Select ? Select.class : node;
  }
}
