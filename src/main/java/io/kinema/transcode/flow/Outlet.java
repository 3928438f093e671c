package io.kinema.transcode.flow;

import java.util.List;

/** Where a stage sends its items. */
public interface Outlet {
  /** Consumes an item, waiting for room. Returns false once no more are wanted. */
  boolean send(Item item);

  /** Consumes an item, gives each outlet its own reference, and removes those that want no more. */
  static void broadcast(Item item, List<Outlet> outlets) {
    if (outlets.size() == 1) {
      if (!outlets.get(0).send(item)) {
        outlets.clear();
      }
      return;
    }
    try (item) {
      outlets.removeIf(outlet -> !outlet.send(item.retain()));
    }
  }
}
