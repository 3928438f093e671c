/** The facts inside codec parameters. Not exported. */
package io.kinema.codec.access;
