package org.whittle.core;

import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Values derived from an immutable owner: each is computed once and lives as long as the owner. */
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

  /**
   * As {@link #get}, for keys of which a program can make any number, such as a problem's data.
   * Only the values that were used last are kept, but none is computed again while it is in use
   * elsewhere.
   */
  @SuppressWarnings("unchecked")
  public <T> T recent(Object key, Supplier<T> supplier) {
    return (T) get(Recent.class, Recent::new).slot(key).get(supplier);
  }

  /**
   * The slots that were used last. There is room for one more whenever a dropped key returns, so
   * keys that are used once take little room, and keys that take turns soon all stay.
   */
  private static final class Recent {
    private static final int MOST = 256;

    private final Map<Object, Slot> kept = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Object, WeakReference<Object>> dropped = new HashMap<>();
    private final Set<Integer> droppedHashes = new LinkedHashSet<>();
    private int room = 3;

    synchronized Slot slot(Object key) {
      Slot slot = kept.get(key);
      if (slot == null) {
        slot = new Slot();
        WeakReference<Object> earlier = dropped.remove(key);
        slot.value = earlier == null ? null : earlier.get();
        kept.put(key, slot);
        if (droppedHashes.remove(key.hashCode()) && room < MOST) {
          room++;
        }
        if (kept.size() > room) {
          drop(kept.keySet().iterator().next());
        }
      }
      return slot;
    }

    private void drop(Object key) {
      dropped.values().removeIf(value -> value.get() == null);
      dropped.put(key, new WeakReference<>(Objects.requireNonNull(kept.remove(key)).value));
      droppedHashes.add(key.hashCode());
      if (droppedHashes.size() > MOST) {
        droppedHashes.remove(droppedHashes.iterator().next());
      }
    }
  }

  private static final class Slot {
    private volatile @Nullable Object value;

    synchronized Object get(Supplier<?> supplier) {
      Object known = value;
      if (known == null) {
        known = supplier.get();
        value = known;
      }
      return known;
    }
  }
}
