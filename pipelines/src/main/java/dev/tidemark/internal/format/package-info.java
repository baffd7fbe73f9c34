/**
 * What a format must provide, what is known of an input, and the record that comes out. The formats
 * themselves are in the packages below.
 */
package dev.tidemark.internal.format;
