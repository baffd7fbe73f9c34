/** Reads times and numbers as an input spells them. */
package dev.tidemark.internal.record.spelling;
