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

  <artifactId>kinema-spring-boot-example</artifactId>
  <description>An upload service that makes a thumbnail, a playable MP4 and ladders in worker processes.</description>

  <properties>
    <boot.version>3.5.16</boot.version>
    <maven.compiler.parameters>true</maven.compiler.parameters>
    <!-- Or a jar from an earlier build keeps the libraries that it had then. -->
    <maven.jar.forceCreation>true</maven.jar.forceCreation>
    <!-- The one platform whose native libraries are packaged. -->
    <natives>linux-x86_64</natives>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.kinema</groupId>
      <artifactId>kinema</artifactId>
      <version>0.1.0</version>
      <exclusions>
        <exclusion>
          <groupId>org.bytedeco</groupId>
          <artifactId>ffmpeg-platform</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>ffmpeg</artifactId>
      <version>8.0.1-1.5.13</version>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>ffmpeg</artifactId>
      <version>8.0.1-1.5.13</version>
      <classifier>${natives}</classifier>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>javacpp</artifactId>
      <version>1.5.13</version>
      <classifier>${natives}</classifier>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-web</artifactId>
      <version>${boot.version}</version>
    </dependency>
  </dependencies>

  <build>
    <finalName>uploads</finalName>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <!-- The players, which npm install fetches. -->
      <resource>
        <directory>node_modules/hls.js/dist</directory>
        <includes>
          <include>hls.min.js</include>
        </includes>
        <targetPath>static</targetPath>
      </resource>
      <resource>
        <directory>node_modules/dashjs/dist/modern/umd</directory>
        <includes>
          <include>dash.all.min.js</include>
        </includes>
        <targetPath>static</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
        <version>${boot.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>repackage</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <!-- The test starts the packaged jar. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <phase>integration-test</phase>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
