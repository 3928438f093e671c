/** The settings inside inputs and outputs. Not exported. */
package io.kinema.io.access;
