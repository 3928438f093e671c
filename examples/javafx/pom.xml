<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.kinema</groupId>
    <artifactId>kinema-examples</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>kinema-javafx-example</artifactId>
  <description>A video viewer with a filmstrip and a trimmed export.</description>

  <properties>
    <!-- Empty, so that the viewer asks for a file. -->
    <file/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.kinema</groupId>
      <artifactId>kinema</artifactId>
      <version>0.1.0</version>
    </dependency>
    <dependency>
      <groupId>org.openjfx</groupId>
      <artifactId>javafx-controls</artifactId>
      <version>21.0.12</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.1</version>
        <configuration>
          <executable>${java.home}/bin/java</executable>
          <workingDirectory>${user.dir}</workingDirectory>
          <commandlineArgs>--enable-native-access=ALL-UNNAMED -cp %classpath io.kinema.examples.viewer.Main "${file}"</commandlineArgs>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
