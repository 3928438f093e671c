/** Probes and thumbnails a folder of any Hadoop file system on Apache Spark. */
@NullMarked
package io.kinema.examples.spark;

import org.jspecify.annotations.NullMarked;
