package dev.tidemark.internal.host;

import dev.tidemark.time.Late;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.values.TupleTag;

/** A host whose inlet 0 is a left input and whose inlet 1 is a right one. */
public record TwoInlets<K, L, R>(
    Host<K> host,
    KvCoder<K, L> left,
    KvCoder<K, R> right,
    TupleTag<Late<K, L>> lateLeft,
    TupleTag<Late<K, R>> lateRight) {}
