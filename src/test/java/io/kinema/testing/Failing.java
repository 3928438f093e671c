package io.kinema.testing;

import io.kinema.internal.Errors;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Streams that throw. */
public final class Failing {
  private Failing() {}

  public static InputStream input(Throwable thrown) {
    return new InputStream() {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        return raise(thrown);
      }

      @Override
      public int read() throws IOException {
        return raise(thrown);
      }
    };
  }

  public static OutputStream output(Throwable thrown) {
    return new OutputStream() {
      @Override
      public void write(int unit) throws IOException {
        raise(thrown);
      }
    };
  }

  private static int raise(Throwable thrown) throws IOException {
    if (thrown instanceof IOException checked) {
      throw checked;
    }
    throw Errors.unchecked(thrown);
  }
}
