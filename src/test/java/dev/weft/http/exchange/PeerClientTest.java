package dev.weft.http.exchange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.weft.app.config.Settings;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServer;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(value = OS.LINUX, disabledReason = "it needs a second loopback address")
class PeerClientTest {
    @ParameterizedTest(name = "the old address still answers: {0}")
    @ValueSource(booleans = {false, true})
    void aPeerIsFollowedToItsNewAddress(boolean reused, @TempDir Path folder) throws Exception {
        Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 peer.test\n");
        Vertx vertx = Vertx.vertx(new VertxOptions()
                .setAddressResolverOptions(PeerClient.resolverOptions().setHostsPath(hosts.toString())));
        try {
            HttpServer old = listen(vertx, "127.0.0.1", 0);
            listen(vertx, "127.0.0.2", old.actualPort());
            InetSocketAddress peer = InetSocketAddress.createUnresolved("peer.test", old.actualPort());
            PeerClient client = new PeerClient(
                    vertx, Settings.load(null, Map.of(), Map.of()).http(), "key");
            assertThat(client.get(peer, "/").await().body()).hasToString("peer.test at 127.0.0.1");

            if (!reused) {
                old.close().await();
            }
            Files.writeString(folder.resolve("hosts.new"), "127.0.0.2 peer.test\n");
            Files.move(folder.resolve("hosts.new"), hosts, StandardCopyOption.ATOMIC_MOVE);

            await().atMost(Duration.ofSeconds(20))
                    .ignoreExceptions()
                    .until(() -> client.get(peer, "/").await().body().toString(), "peer.test at 127.0.0.2"::equals);
        } finally {
            vertx.close().await();
        }
    }

    private static HttpServer listen(Vertx vertx, String address, int port) {
        return vertx.createHttpServer()
                .requestHandler(
                        request -> request.response().end(request.authority().host() + " at " + address))
                .listen(port, address)
                .await();
    }
}
