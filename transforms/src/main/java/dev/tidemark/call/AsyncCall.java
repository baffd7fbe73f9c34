package dev.tidemark.call;

import java.io.Serializable;
import java.util.concurrent.CompletionStage;

/** A {@link Call} through a client that answers with a future. */
@FunctionalInterface
public interface AsyncCall<V, U> extends Serializable {
  CompletionStage<U> call(V value) throws Exception;
}
