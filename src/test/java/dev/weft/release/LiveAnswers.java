package dev.weft.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a service's live state answers, whichever model serves.
 *
 * @param links each cell, as its source's and its target's partitions list it
 * @param offered whether the two users of each op may be suggested to each other, in two relations
 */
record LiveAnswers(long cells, long users, Map<String, List<String>> links, Map<String, Boolean> offered) {
    static LiveAnswers of(ServiceProcess service) throws IOException {
        Map<String, List<String>> links = new TreeMap<>();
        for (String user : SampleInputs.users()) {
            links.put("from " + user, links(service, user, "out", "target"));
            links.put("to " + user, links(service, user, "in", "source"));
        }
        Map<String, Boolean> offered = new TreeMap<>();
        for (JsonNode op : SampleInputs.ops()) {
            String source = op.get("source").asText();
            String target = op.path("target").asText("stranger");
            for (String relation : List.of("follow", "message")) {
                addOffer(offered, service, target, source, relation);
                if (op.has("target")) {
                    addOffer(offered, service, source, target, relation);
                }
            }
        }
        JsonNode status = service.get("/v1/status");
        return new LiveAnswers(status.get("cells").asLong(), status.get("users").asLong(), links, offered);
    }

    /** The other user, the relation and the weight of each of a user's cells in one direction. */
    static List<String> links(ServiceProcess service, String user, String direction, String otherEnd)
            throws IOException {
        List<String> links = new ArrayList<>();
        for (JsonNode link : service.get("/v1/links?direction=" + direction + "&user=" + user)
                .get("items")) {
            links.add(link.get(otherEnd).asText() + " " + link.get("relation").asText() + " "
                    + link.get("weight").asDouble());
        }
        return links.stream().sorted().toList();
    }

    private static void addOffer(
            Map<String, Boolean> offered, ServiceProcess service, String user, String target, String relation)
            throws IOException {
        String query = "user=" + user + "&candidate=" + target + "&relation=" + relation;
        offered.put(
                query, !service.get("/v1/recommendations?" + query).get("items").isEmpty());
    }
}
