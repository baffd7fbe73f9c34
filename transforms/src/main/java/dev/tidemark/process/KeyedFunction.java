package dev.tidemark.process;

/** Logic of one's own for the records of a key. */
@FunctionalInterface
public interface KeyedFunction<K, V, O> extends TimerCallbacks<K, O> {
  void process(V value, KeyedContext<K, O> context);
}
