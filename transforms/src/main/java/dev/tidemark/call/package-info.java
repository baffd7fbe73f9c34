/** Calls that wait, such as those to a service. */
package dev.tidemark.call;
