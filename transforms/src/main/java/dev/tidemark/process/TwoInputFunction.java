package dev.tidemark.process;

/** Logic of one's own for two inputs, which share the state and timers of a key. */
public interface TwoInputFunction<K, L, R, O> extends TimerCallbacks<K, O> {
  void processLeft(L value, KeyedContext<K, O> context);

  void processRight(R value, KeyedContext<K, O> context);
}
