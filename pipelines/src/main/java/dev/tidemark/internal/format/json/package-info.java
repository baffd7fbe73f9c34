/** JSON in lines, arrays and wrappers. */
package dev.tidemark.internal.format.json;
