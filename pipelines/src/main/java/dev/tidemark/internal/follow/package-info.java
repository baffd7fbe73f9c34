/** Reads files as they grow, arrive and are rotated. */
package dev.tidemark.internal.follow;
