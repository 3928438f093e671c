/** The command line. Not exported. */
package io.kinema.cli;
