package io.kinema.internal;

/**
 * A setting that does not suit one input, such as a crop past its edge. It may suit the next, so a
 * batch goes on.
 */
public final class UnfitSettingException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public UnfitSettingException(String message) {
    super(message);
  }
}
