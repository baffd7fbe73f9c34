/** Files and folders, on a local disk or in a store that the engine reaches. */
package dev.tidemark.internal.files;
