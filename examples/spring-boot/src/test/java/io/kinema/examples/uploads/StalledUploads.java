package io.kinema.examples.uploads;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;

/**
 * A benchmark: times thumbnails alone, and while 200 uploads have stalled halfway. It starts the
 * packaged jar on the JDK that runs it, with the arguments that it is given.
 */
public final class StalledUploads {
  private static final int STALLED = 200;
  private static final int ROUNDS = 5;
  private static final int REQUESTS_PER_ROUND = 60;

  private final int port;
  private final byte[] photo;

  private StalledUploads(int port) throws IOException {
    this.port = port;
    BufferedImage image = new BufferedImage(1920, 1080, BufferedImage.TYPE_INT_RGB);
    Random noise = new Random(1);
    for (int y = 0; y < image.getHeight(); y++) {
      for (int x = 0; x < image.getWidth(); x++) {
        image.setRGB(x, y, 0x10000 * (x / 10) + 0x100 * (y / 5) + 0x010101 * noise.nextInt(32));
      }
    }
    ByteArrayOutputStream jpeg = new ByteArrayOutputStream();
    ImageIO.write(image, "jpg", jpeg);
    photo = jpeg.toByteArray();
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Path log = Files.createTempFile("service", ".log");
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-jar",
                "target/uploads.jar",
                "--server.port=0"));
    command.addAll(List.of(args));
    Process service =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      Matcher port = Pattern.compile("Tomcat started on port (\\d+)\\D").matcher("");
      while (!port.reset(Files.readString(log)).find()) {
        if (service.waitFor(100, TimeUnit.MILLISECONDS)) {
          throw new IOException(Files.readString(log));
        }
      }
      new StalledUploads(Integer.parseInt(port.group(1))).run();
    } finally {
      service.destroy();
      Files.delete(log);
    }
  }

  private void run() throws IOException, InterruptedException {
    List<Double> alone = new ArrayList<>();
    List<Double> beside = new ArrayList<>();
    // The first round only warms up.
    for (int round = 0; round <= ROUNDS; round++) {
      time(round == 0 ? new ArrayList<>() : alone);
      List<Socket> stalled = new ArrayList<>();
      for (int upload = 0; upload < STALLED; upload++) {
        stalled.add(begin());
      }
      Thread.sleep(1000);
      time(round == 0 ? new ArrayList<>() : beside);
      for (Socket upload : stalled) {
        finish(upload);
      }
    }
    alone.sort(null);
    beside.sort(null);
    for (int percentile : new int[] {50, 95}) {
      int at = alone.size() * percentile / 100;
      System.out.printf(
          Locale.ROOT,
          "%d%% within %.1f ms alone, and %.1f ms beside %d stalled uploads: %.2f times%n",
          percentile,
          alone.get(at),
          beside.get(at),
          STALLED,
          beside.get(at) / alone.get(at));
    }
  }

  private void time(List<Double> millis) throws IOException {
    for (int request = 0; request < REQUESTS_PER_ROUND; request++) {
      long began = System.nanoTime();
      finish(begin());
      millis.add((System.nanoTime() - began) / 1e6);
    }
  }

  private Socket begin() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(20_000);
    String head =
        "POST /thumbnail HTTP/1.0\r\nContent-Type: image/jpeg\r\nContent-Length: "
            + photo.length
            + "\r\n\r\n";
    socket.getOutputStream().write(head.getBytes(US_ASCII));
    socket.getOutputStream().write(photo, 0, photo.length / 2);
    return socket;
  }

  private void finish(Socket socket) throws IOException {
    try (socket) {
      socket.getOutputStream().write(photo, photo.length / 2, photo.length - photo.length / 2);
      byte[] answer = socket.getInputStream().readAllBytes();
      String text = new String(answer, US_ASCII);
      int body = text.indexOf("\r\n\r\n") + 4;
      BufferedImage thumbnail =
          ImageIO.read(new ByteArrayInputStream(answer, body, answer.length - body));
      if (thumbnail == null || thumbnail.getWidth() != 320) {
        throw new IOException("No thumbnail: " + text);
      }
    }
  }
}
