package io.kinema.desktop;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sound.sampled.SourceDataLine;

/**
 * A sound device that plays at its own pace, a little off the wall clock's, and notes when each
 * beep leaves it.
 */
final class SimulatedLine implements InvocationHandler {
  private static final int BUFFER_FRAMES = 9600;

  final List<Long> beeps = new CopyOnWriteArrayList<>();
  volatile int loudest;
  private final double framesPerNano;
  private long written;
  private double played;
  private long checkedAt;
  private long lastLoud = -48000;
  private boolean running;

  SimulatedLine(double pace) {
    framesPerNano = pace * 48000 / 1e9;
  }

  SourceDataLine line() {
    return (SourceDataLine)
        java.lang.reflect.Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {SourceDataLine.class}, this);
  }

  @Override
  public synchronized Object invoke(Object proxy, Method method, Object[] arguments) {
    long now = System.nanoTime();
    played = Math.min((double) written, played + (running ? (now - checkedAt) * framesPerNano : 0));
    checkedAt = now;
    switch (method.getName()) {
      case "start", "stop" -> running = method.getName().equals("start");
      case "flush" -> written = (long) played;
      case "available" -> {
        return 4 * (int) (BUFFER_FRAMES - (written - (long) played));
      }
      case "getLongFramePosition" -> {
        return (long) played;
      }
      case "write" -> {
        return write(
            ByteBuffer.wrap((byte[]) arguments[0], (Integer) arguments[1], (Integer) arguments[2])
                .order(ByteOrder.nativeOrder()),
            now);
      }
      default -> {}
    }
    return null;
  }

  private int write(ByteBuffer samples, long now) {
    int bytes = samples.remaining();
    for (; samples.hasRemaining(); samples.getShort(), written++) {
      int level = Math.abs(samples.getShort());
      loudest = Math.max(loudest, level);
      if (level > 4000 && written - lastLoud > 4800) {
        beeps.add(now + (long) ((written - played) / framesPerNano));
      }
      lastLoud = level > 4000 ? written : lastLoud;
    }
    return bytes;
  }
}
