/** The bare filter-graph machinery that frames, filters and the engine share. Not exported. */
@NullMarked
package io.kinema.internal.graph;

import org.jspecify.annotations.NullMarked;
