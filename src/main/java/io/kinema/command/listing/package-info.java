/** What flags such as {@code -codecs} and {@code -h} print. Not exported. */
package io.kinema.command.listing;
