// Makes sessions that are as awkward to show as real work is.
export { fourRequests } from "./awkward/four-requests";
export { longConversation } from "./awkward/long-conversation";
export { richConversation } from "./awkward/rich-conversation";
