/** The bare filter-graph machinery that frames, filters and the engine share. Not exported. */
package io.kinema.internal.graph;
