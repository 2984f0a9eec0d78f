package org.whittle.core;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Values derived from an immutable owner: each is computed once and lives as long as the owner.
 *
 * @hidden
 */
public final class Memo {
  private final Map<Object, Slot> slots = new ConcurrentHashMap<>();

  /** The value under the key, which must determine its type. The supplier may use other keys. */
  @SuppressWarnings("unchecked")
  public <T> T get(Object key, Supplier<T> supplier) {
    Slot slot = slots.get(key);
    if (slot == null) {
      slot = slots.computeIfAbsent(key, k -> new Slot());
    }
    return (T) slot.get(supplier);
  }

  private static final class Slot {
    private @Nullable Object value;

    synchronized Object get(Supplier<?> supplier) {
      if (value == null) {
        value = supplier.get();
      }
      return value;
    }
  }
}
