import type { Connection } from "./client.js";

/** The name of the session's user. The prefix is that of the profile's routes. */
export async function currentUser(connection: Connection, prefix: string, profile: string): Promise<string> {
  return (await connection.get(`${prefix}/me`)).expect("profile", profile).text("username");
}

export async function endSession(connection: Connection, prefix: string): Promise<void> {
  (await connection.post(`${prefix}/logout`, {})).expect("status", "logged_out");
}
