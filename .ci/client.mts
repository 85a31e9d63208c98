/** What a user of a generated client would write. Each field that is read here must be in the generated types. */

import createClient from "openapi-fetch";
import type { paths } from "./weft.js";

type EventBody = paths["/v1/events"]["post"]["requestBody"]["content"]["application/json"];

function expect(holds: unknown, what: string): asserts holds {
  if (!holds) throw new Error(`expected ${what}`);
}

function data<T>(reply: { data?: T; error?: { detail: string } }): T {
  expect(reply.data, `a reply, and got: ${reply.error?.detail}`);
  return reply.data;
}

export async function check(baseUrl: string) {
  const weft = createClient<paths>({ baseUrl });

  const status = data(await weft.GET("/v1/status"));
  expect(status.cells > 0 && status.events.applied > 0 && status.model?.ranks.length, "a status with a model");
  const models = data(await weft.GET("/v1/models"));
  expect(models.items[0].version > 0 && models.items[0].convergence.length, "a model's history");

  const event: EventBody = { source: "typed", target: 7 };
  expect(data(await weft.POST("/v1/events", { body: [event] })).accepted === 1, "an event to be accepted");
  const preview = data(await weft.POST("/v1/events/preview", { params: { query: { relation: "like" } }, body: event }));
  expect(preview.sample[0].relation === "like" && !preview.warnings, "a reader's option to be obeyed");

  const [user] = data(await weft.GET("/v1/users")).items;
  const exclude = ["typed", "7"];
  const list = data(await weft.GET("/v1/recommendations", { params: { query: { user, exclude, explain: true } } }));
  expect(list.items[0].reasons?.[0].text && !list.warnings, "a list with reasons");
  const [first] = data(await weft.POST("/v1/recommendations", { body: { queries: [{ user }] } })).results;
  expect("items" in first && first.items.length === 10, "a batch's list");

  const { error } = await weft.POST("/v1/models/{version}/activate", { params: { path: { version: 999_999 } } });
  expect(error?.status === 404, "a problem");
  console.log("The client works.");
}
