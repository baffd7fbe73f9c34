/** Makes the fields of any format into a job's records: key, time, value and conditions. */
package dev.tidemark.internal.format.parse;
